"""The window of Zero. Its only public entry point is the ``zero-gui`` command."""
