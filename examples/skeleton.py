"""The least that speaks the protocol: it accepts everything and does nothing. Start from here."""

import json
import sys

for line in sys.stdin:
    request = json.loads(line)
    if request["type"] == "hello":
        reply = {"protocol": 1, "name": "skeleton", "version": "0"}
    else:
        # Bring your engine's clock to request["at"], give it the command, and gather its events.
        reply = {"accepted": True, "events": []}
    print(json.dumps({"seq": request["seq"], **reply}), flush=True)
