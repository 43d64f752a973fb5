import sys

from nx_kplex._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
