# This module has only the C functions of seeds.pxd.
