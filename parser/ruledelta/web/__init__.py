"""The local workspace that `ruledelta serve` opens on a library. All of it is private."""
