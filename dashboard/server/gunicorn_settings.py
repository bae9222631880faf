"""What any gunicorn needs for us: ``gunicorn -c python:dashboard.server.gunicorn_settings``."""

from gunicorn.http import message

# A link lists whole scenarios.
limit_request_line = 60_000
# gunicorn caps that setting at 8190 bytes, and otherwise offers only no limit at all.
message.MAX_REQUEST_LINE = limit_request_line
# Sign-on brings long headers: a session in several cookies, and every group of a directory user.
limit_request_field_size = 65_536
