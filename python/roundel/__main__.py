"""`python -m roundel` is the command line."""

import os
import sys

from ._program import find_binary

os.execv(find_binary(), ["roundel", *sys.argv[1:]])
