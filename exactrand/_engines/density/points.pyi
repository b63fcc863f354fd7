from exactrand._engines.density.table import Table

class Points:
    table: Table
    def __init__(self, table: Table) -> None: ...
