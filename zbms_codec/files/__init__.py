"""Files as people save them: text, tables, workbooks and YAML; and the safe way to write one."""
