"""The limit analyses of one ring: collapse, shakedown and thrust."""
