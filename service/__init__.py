"""What joins the model to its users: workers, cache, links, HTTP API and command line."""
