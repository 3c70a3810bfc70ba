"""Reading distress alerts that are pasted as text: 406 MHz messages, DSC and AIS. `reading` is the way in."""
