"""The web application. Nothing here is public: use `app.server` or the command."""
