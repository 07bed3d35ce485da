"""From a folder of exports to a project file, with a question wherever the files do not tell."""
