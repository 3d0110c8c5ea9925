"""One side of a filing as sentences and cells, each with the heads that it stands under."""
