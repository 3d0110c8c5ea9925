"""The names, short names and codes of a filing, clustered into products and then frozen."""
