from graphscope.engine.tables.schema import Property, Schema

GraphSchema = Schema

__all__ = ["GraphSchema", "Property"]
