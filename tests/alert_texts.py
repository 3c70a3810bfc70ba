"""Invented alerts, for the tests of reading and entering them."""

from pyais.encode import encode_dict


def message(positions, clock="0130", hex_id="1D0E4E9142FFBFF"):
    return f"""Sent: 14 SEP 26 0255 UTC
1. DISTRESS COSPAS-SARSAT INITIAL ALERT
2. MSG NO: 00101 XXMCC REF: 4711
3. DETECTED AT: 14 SEP 26 {clock} UTC BY SARSAT S12
4. DETECTION FREQUENCY 406.0280 MHZ
6. USER CLASS: STANDARD LOCATION - EPIRB
8. POSITIONS
{positions}
9. ENCODED POSITION PROVIDED BY INTERNAL DEVICE
10. NEXT PASS TIMES
DOPPLER A - 14 SEP 26 0405 UTC
DOPPLER B - UNKNOWN
11. HEX ID: {hex_id} HOMING SIGNAL 121.5 MHZ
END OF MESSAGE
"""


def signed(sentence):
    checksum = 0
    for character in sentence[1:]:
        checksum ^= ord(character)
    return f"{sentence}*{checksum:02X}"


def ais(mmsi, latitude, longitude, status=14):
    [sentence] = encode_dict({"type": 1, "mmsi": mmsi, "lat": latitude, "lon": longitude, "status": status})
    return sentence
