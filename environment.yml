name: reliabnb
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  # The libraries and their bounds are listed once, in pyproject.toml.
  - pip:
      - -e .[lab,test]
