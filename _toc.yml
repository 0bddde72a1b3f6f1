format: jb-book
root: chapters/welcome
parts:
  - caption: One animal
    chapters:
      - file: chapters/01-growth
        sections: [{file: exercises/01-growth}]
      - file: chapters/02-breeding
        sections: [{file: exercises/02-breeding}]
  - caption: From animal to population
    chapters:
      - file: chapters/03-characteristic
        sections: [{file: exercises/03-characteristic}]
      - file: chapters/04-toxicant
        sections: [{file: exercises/04-toxicant}]
      - file: chapters/05-hunger
        sections: [{file: exercises/05-hunger}]
  - caption: Crowding without age
    chapters:
      - file: chapters/06-logistic
        sections: [{file: exercises/06-logistic}]
      - file: chapters/07-harvest
        sections: [{file: exercises/07-harvest}]
  - caption: Crowding with age
    chapters:
      - file: chapters/08-leslie
        sections: [{file: exercises/08-leslie}]
      - file: chapters/09-crowding
        sections: [{file: exercises/09-crowding}, {file: chapters/09-further-reading}]
      - file: chapters/10-fitting
        sections: [{file: exercises/10-fitting}]
      - file: chapters/11-uncertainty
        sections: [{file: exercises/11-uncertainty}]
  - caption: In the reservoir
    chapters:
      - file: chapters/12-reservoir
        sections: [{file: exercises/12-reservoir}]
      - file: chapters/13-three-models
        sections: [{file: exercises/13-three-models}]
  - caption: Today's practice
    chapters:
      - file: chapters/14-dose-response
        sections: [{file: exercises/14-dose-response}]
      - file: chapters/15-guts
        sections: [{file: exercises/15-guts}]
  - caption: From a test to a population
    chapters:
      - file: chapters/16-debtox
        sections: [{file: exercises/16-debtox}]
      - file: chapters/17-food
        sections: [{file: exercises/17-food}]
  - caption: Labs
    chapters:
      - file: exercises/labs/a-toxicity-test
      - file: exercises/labs/b-second-experiment
      - file: exercises/labs/c-reservoir
      - file: exercises/labs/d-pulsed-exposure
      - file: exercises/labs/e-mixtures
  - caption: Appendices
    chapters:
      - file: chapters/appendices/running
      - file: chapters/appendices/your-work
      - file: chapters/appendices/sympy
      - file: chapters/appendices/own-data
      - file: chapters/appendices/lecturers-guide
      - file: chapters/appendices/homework
      - file: chapters/appendices/symbols
      - file: chapters/appendices/glossary
      - file: chapters/appendices/differences
      - file: chapters/appendices/figure-index
      - file: chapters/appendices/reference
      - file: chapters/appendices/bibliography
