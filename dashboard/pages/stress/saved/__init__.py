"""The tab of saved scenarios, and the requests that change them."""
