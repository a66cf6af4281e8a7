"""`python -m sdsrm_core` is the sdsrm command."""

import sys

from sdsrm_core.cli import main

sys.exit(main())
