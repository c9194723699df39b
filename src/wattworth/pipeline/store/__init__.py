"""The result store, and publishing from it."""
