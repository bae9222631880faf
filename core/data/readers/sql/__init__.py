"""A register that stays in its database: the server filters and sums, and only the sums travel."""

from core.data.model.options import ReadOptions
from core.data.readers.ledger import Reading
from core.data.readers.sql.catalogue import find_table
from core.data.readers.sql.connecting import connected
from core.data.readers.sql.query import Query


def read_database(address: str, options: ReadOptions) -> Reading:
    with connected(address) as connection:
        return Query(connection, find_table(connection, options.table), options).read()
