title: wattworth examples
language: en
format: 1
