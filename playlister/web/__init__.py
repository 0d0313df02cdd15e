"""The server and its page. The only user of Flask and waitress, the optional extra `web`."""
