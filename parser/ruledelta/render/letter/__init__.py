"""What a letter says of itself: its operative sentence, and the dates on which things start."""

from ruledelta.render.letter.purpose import Purpose, purposes
from ruledelta.render.letter.timeline import Start, starts

__all__ = ["Purpose", "Start", "purposes", "starts"]
