from hpcrel_tool import main

main()
