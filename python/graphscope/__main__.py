from graphscope.cli.main import main

main()
