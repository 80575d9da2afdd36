from samplescope.cli import main

main()
