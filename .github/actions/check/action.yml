name: RF exposure gate
description: Check device manifests against RF exposure limits, and show what a pull request does to the margins.

inputs:
  paths:
    description: Manifests or folders, one to a line.
    default: .
  working-directory:
    description: The folder to run in, such as the checkout's `path`. All other paths are relative to it.
    default: .
  strict:
    description: With true, warnings fail and waivers are ignored.
    default: "false"
  base:
    description: >-
      The commit to compare margins with. Empty turns the comparison off. The default stands for
      the state of the base branch that the checkout was made from.
    default: ${{ github.event.pull_request.base.sha }}
  plugins:
    description: Modules with rule sets or table readers, such as conftest, one to a line.
    default: ""
  packages:
    description: Further packages to install, one to a line.
    default: ""
  junit:
    description: Where to write JUnit XML.
    default: ""
  html:
    description: Where to write the HTML exhibit.
    default: ""
  json:
    description: Where to write the results as JSON.
    default: ""
  csv:
    description: Where to write the results as CSV.
    default: ""
  markdown:
    description: Where to write the Markdown summary.
    default: ""
  statement:
    description: Where to write a draft of the RF exposure text for the user manual.
    default: ""

runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v7
      with:
        python-version: "3.12"
        update-environment: false
    # Inputs go through the environment. Interpolated into a script, they would be code.
    - shell: bash
      run: bash "$GITHUB_ACTION_PATH/run.sh"
      env:
        RFMPE_PYTHON: ${{ steps.python.outputs.python-path }}
        RFMPE_DIRECTORY: ${{ inputs.working-directory }}
        RFMPE_PATHS: ${{ inputs.paths }}
        RFMPE_STRICT: ${{ inputs.strict }}
        RFMPE_BASE: ${{ inputs.base }}
        RFMPE_PULL_BASE: ${{ github.event.pull_request.base.sha }}
        RFMPE_PULL_HEAD: ${{ github.event.pull_request.head.sha }}
        RFMPE_PLUGINS: ${{ inputs.plugins }}
        RFMPE_PACKAGES: ${{ inputs.packages }}
        RFMPE_JUNIT: ${{ inputs.junit }}
        RFMPE_HTML: ${{ inputs.html }}
        RFMPE_JSON: ${{ inputs.json }}
        RFMPE_CSV: ${{ inputs.csv }}
        RFMPE_MARKDOWN: ${{ inputs.markdown }}
        RFMPE_STATEMENT: ${{ inputs.statement }}
