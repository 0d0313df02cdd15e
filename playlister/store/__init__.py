"""The SQLite file: schema, migrations and queries. The only user of SQL."""
