from playlister.cli.app import main

main()
