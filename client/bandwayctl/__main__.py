import sys

from bandwayctl.cli import main

sys.exit(main(sys.argv[1:]))
