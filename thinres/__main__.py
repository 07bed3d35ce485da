from thinres.cli import main

main()
