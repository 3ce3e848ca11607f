"""`python -m cecbench`."""

from cecbench.cli import main

if __name__ == "__main__":
    main(prog_name="cecbench")
