import sys

from bandway_gnpy.cli import main

sys.exit(main())
