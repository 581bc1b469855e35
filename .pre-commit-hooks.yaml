- id: ruler-check
  name: ruler check
  description: Checks that each port in ruler.toml still agrees with its source.
  entry: ruler check
  language: python
  # A verdict may rest on any file, and RulER itself runs only what has changed.
  always_run: true
  pass_filenames: false
