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
    """Return the test case for one result. Its figures go into `system-out`."""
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


def _device_properties(assessment: Assessment) -> dict[str, str]:
    """Return the properties that all suites of a device share: whether it is partial or a draft, and its ids."""
    properties = {}
    if assessment.not_run:
        properties["partial"] = f"{count(assessment.not_run, 'check')} of this device not run"
    if device := assessment.device:
        properties |= {f"id.{issuer}": number for issuer, number in device.ids.items() if assessment.results}
        if device.is_draft:
            properties["draft"] = f"DRAFT: {count(len(device.draft_lines), 'line')} marked CHANGE"
    return properties


def _suites(assessment: Assessment) -> Iterator[TestSuite]:
    """Yield a device's suites: one for each rule set, or an empty one if none of its checks ran."""
    device, manifest, shared = assessment.device, assessment.manifest, _device_properties(assessment)
    if not assessment.results:
        yield TestSuite(device.name if device else manifest, [], file=manifest, properties=shared)
    for rule, group in groupby(assessment.results, key=lambda result: result.rule):
        results = list(group)
        margins_db = [result.margin_db for result in results if result.margin_db is not None]
        worst = {"worst_margin_db": decimal(min(margins_db))} if margins_db else {}
        cases = [_case(result, f"{manifest.replace('/', '.')}.{rule or result.kind}") for result in results]
        name = f"{device.name} ({rule})" if device else manifest
        yield TestSuite(name, cases, file=manifest, properties=worst | shared)


def render(assessments: Sequence[Assessment]) -> str:
    """Return the JUnit report."""
    root = ElementTree.Element("testsuites", name="RF exposure")
    root.extend(suite.build_xml_doc() for assessment in assessments for suite in _suites(assessment))
    for suite in root:
        # junit-xml always writes this attribute, and the schema forbids it.
        del suite.attrib["disabled"]
    for total in ("tests", "failures", "errors"):
        root.set(total, str(sum(int(suite.attrib[total]) for suite in root)))
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{ElementTree.tostring(root, encoding="unicode")}\n'
