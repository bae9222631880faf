"""What stands between the network and the pages: sign-in, masking, cache, audit and health.

Pages reach it through :mod:`dashboard.server.context` and :mod:`dashboard.server.background.jobs`.
"""
