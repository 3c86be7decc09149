"""JUnit XML for dashboards, within the schema that Jenkins xunit enforces."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from xml.etree import ElementTree

from junit_xml import TestCase, TestSuite

from pytest_rfmpe.core.text import count, decimal
from pytest_rfmpe.model.device import Assessment
from pytest_rfmpe.model.results import Result, check_name, headline
from pytest_rfmpe.reports.figures import failure_text, figures


def _case(result: Result, classname: str) -> TestCase:
    lines = [f"{name}={value}" for name, value in figures(result)]
    lines += [f"term={term}" for term in result.terms] + [f"note={note}" for note in result.notes]
    lines += [f"warning={result.warning}"] if result.warning else []
    case = TestCase(check_name(result), classname, stdout="\n".join([*lines, f"source={result.file}:{result.line}"]))
    # GitLab shows only the body, so the body repeats the message.
    if result.outcome == "failed":
        case.add_failure_info(headline(result), failure_text(result), result.kind)
    elif result.outcome == "waived":
        case.add_skipped_info(result.notes[0], failure_text(result))
    return case


def _suites(assessment: Assessment) -> Iterator[TestSuite]:
    device, stem = assessment.device, assessment.manifest.replace("/", ".")
    partial = {"partial": f"{count(assessment.not_run, 'check')} of this device not run"} if assessment.not_run else {}
    if not assessment.results:
        yield TestSuite(
            device.name if device else assessment.manifest, [], file=assessment.manifest, properties=partial
        )
    for rule, group in groupby(assessment.results, key=lambda result: result.rule):
        results = list(group)
        margins_db = [result.margin_db for result in results if result.margin_db is not None]
        properties = ({"worst_margin_db": decimal(min(margins_db))} if margins_db else {}) | partial
        if device:
            properties |= {f"id.{issuer}": number for issuer, number in device.ids.items()}
        if device and device.draft_lines:
            properties["draft"] = f"DRAFT: {count(len(device.draft_lines), 'line')} marked CHANGE"
        cases = [_case(result, f"{stem}.{rule or result.kind}") for result in results]
        name = f"{device.name} ({rule})" if device else assessment.manifest
        yield TestSuite(name, cases, file=assessment.manifest, properties=properties)


def render(assessments: Sequence[Assessment]) -> str:
    root = ElementTree.Element("testsuites", name="RF exposure")
    root.extend(suite.build_xml_doc() for assessment in assessments for suite in _suites(assessment))
    for suite in root:
        # junit-xml always writes this attribute, and the schema forbids it.
        del suite.attrib["disabled"]
    for total in ("tests", "failures", "errors"):
        root.set(total, str(sum(int(suite.attrib[total]) for suite in root)))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'
