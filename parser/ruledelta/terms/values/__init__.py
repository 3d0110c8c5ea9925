"""Text to exact numbers, units and hours, each with its span."""
