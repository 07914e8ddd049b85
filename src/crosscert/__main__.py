from crosscert.cli import main

main()
