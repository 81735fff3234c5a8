from cp_tep.cli import main

main()
