"""What the environment asks of the build."""

import os
import sysconfig

PLATFORM = sysconfig.get_platform()
# For another system, the root of a Python of this version that was built for that system.
TARGET_PYTHON = os.environ.get("NX_KPLEX_TARGET_PYTHON")
SANITIZE = os.environ.get("NX_KPLEX_SANITIZE") == "1"
OPTIMIZE = not SANITIZE and os.environ.get("NX_KPLEX_OPTIMIZE") != "0"
