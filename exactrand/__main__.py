"""python -m exactrand script.py"""

from exactrand._start.runner import main

if __name__ == "__main__":
    main()
