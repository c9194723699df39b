"""How sure a result is, and what moves it most."""
