"""The command set of the gu family, which is the K6xx modules that end in A4 or A8."""
