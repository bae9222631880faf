"""One module a page. Each is a function from a request to its components."""
