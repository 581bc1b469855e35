"""`python -m ruler` is the `ruler` command."""

from ruler.cli import main

if __name__ == "__main__":
    main()
