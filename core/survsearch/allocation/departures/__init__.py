"""When each unit leaves. Start at `choice.chosen_departures`.

`rules` lays out the trips that a unit can make, `worth_of_hours` asks FAB what each of its hours is worth,
`trial` estimates what a timetable would earn, `stand_ins` draws simple routes for it, and `choice` picks the
departures.
"""
