"""The page for the browser: a static folder that runs this package under Pyodide."""
