import sys

from luma_noritake.cli import main

sys.exit(main())
