"""Send 3D scenes to AnimaLab over ONI."""
from .client import Client, scale, shift, turn

__all__ = ["Client", "scale", "shift", "turn"]
