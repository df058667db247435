package whiley.lang
