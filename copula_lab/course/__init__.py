"""The notebooks as files: finding, copying, opening and exporting them. Used through ``copula-lab``."""
