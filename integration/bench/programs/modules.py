#!/usr/bin/python3
"""A small CGI program whose time goes into its imports."""

import json
import logging
import os
import sqlite3
import urllib.parse

query = dict(urllib.parse.parse_qsl(os.environ["QUERY_STRING"]))
logging.debug("asked for %s", query)
(double,) = sqlite3.connect(":memory:").execute("select 2 * ?", [int(query["n"])]).fetchone()
print("Content-Type: application/json\n")
print(json.dumps({"double": double}, separators=(",", ":")))
