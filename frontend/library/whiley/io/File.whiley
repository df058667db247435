package whiley.io
