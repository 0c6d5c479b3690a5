//! The report as one HTML page, with nothing to fetch. Only its player needs a script.

use std::collections::{BTreeMap, BTreeSet};

use super::case::{Case, grouped};
use super::figures::{Figures, Section};
use super::{findings, player, settings, tables};
use crate::campaign::{Outcome, PROTOCOL};
use crate::plot::escape;
use crate::table::Table;

/// The most warnings, missing runs, and points of a sweep that the page lists.
const MAX_LISTED: usize = 100;
const MAX_LOG_LINES: usize = 40;
const FILES: [&str; 6] = [
    "results.csv",
    "summary.csv",
    "flows.csv",
    "timeline.csv",
    "results.json",
    "tables/results.tex",
];

pub(super) fn page(
    outcome: &Outcome,
    cases: &[Case],
    figures: &Figures,
    warnings: &[String],
) -> String {
    let title = &outcome.campaign.title;
    let mut body = element("h1", title);
    let findings = findings::sentences(outcome, cases);
    let findings = String::from_iter(findings.iter().map(|it| element("p", it)));
    body += &format!("<div id=\"findings\">\n{findings}</div>\n");
    body += &problems(outcome, warnings);
    body += &element("h2", "Results");
    body += &element("p", tables::INTERVALS);
    body += &table(&tables::main(outcome, cases));
    let explain = |(title, meaning)| element("dt", title) + &element("dd", meaning);
    let legend = String::from_iter(tables::legend(outcome).into_iter().map(explain));
    body += &format!("<dl class=\"legend\">\n{legend}</dl>\n");
    let links = FILES.map(|file| format!("<a href=\"{file}\">{file}</a>"));
    body += &format!("<p>The data: {}</p>\n", links.join(", "));
    body += &gallery(figures, Section::Measures, "");
    if let Some((caption, differences)) = tables::differences(outcome, cases) {
        body += &element("h2", "Paired differences");
        body += &element("p", &caption);
        body += &table(&differences);
        body += &gallery(figures, Section::Differences, "");
    }
    body += &gallery(figures, Section::Curves, "Within the runs");
    body += &player::section(cases);
    body += &gallery(figures, Section::Breakdowns, "Losses and control traffic");
    body += &gallery(figures, Section::Topology, "Topology");
    body += &flows(cases);
    body += &every_measure(cases);
    body += &provenance(outcome);
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         {}<style>\n{}</style>\n</head>\n<body>\n{body}</body>\n</html>\n",
        element("title", title),
        include_str!("style.css")
    )
}

fn element(tag: &str, text: &str) -> String {
    format!("<{tag}>{}</{tag}>\n", escape(text))
}

fn warning(text: &str) -> String {
    format!("<p class=\"warning\">{}</p>\n", escape(text))
}

fn table(table: &Table) -> String {
    format!("<div class=\"scroll\">{}</div>\n", table.to_html())
}

fn folded(summary: &str, html: &str, open: bool) -> String {
    let open = if open { " open" } else { "" };
    let summary = element("summary", summary);
    format!("<details{open}>{summary}{html}</details>\n")
}

fn problems(outcome: &Outcome, warnings: &[String]) -> String {
    let mut html = String::new();
    if !outcome.missing.is_empty() {
        let (missing, all) = (outcome.missing.len(), outcome.campaign.jobs.len());
        html += &warning(&format!(
            "{missing} of {all} runs have no result, and are left out of every figure."
        ));
        let mut list = String::new();
        for missing in outcome.missing.iter().take(MAX_LISTED) {
            list += &match &missing.log {
                Some(log) => element("pre", &abridged(log)),
                None => element("p", &format!("{} has not run.", missing.job)),
            };
        }
        html += &folded("The missing runs", &list, missing <= 3);
    }
    html.extend(warnings.iter().take(MAX_LISTED).map(|text| warning(text)));
    html
}

/// A log's cause and command line, and its end.
fn abridged(log: &str) -> String {
    let mut lines: Vec<&str> = log.lines().collect();
    if lines.len() > MAX_LOG_LINES + 2 {
        lines.splice(2..lines.len() - MAX_LOG_LINES, ["..."]);
    }
    lines.join("\n")
}

fn gallery(figures: &Figures, section: Section, heading: &str) -> String {
    let mut shown = String::new();
    for figure in figures.all.iter().filter(|f| f.section == section) {
        let link = |kind: &str| {
            format!(
                "<a href=\"{}\">{}</a>",
                figure.path(kind),
                kind.to_uppercase()
            )
        };
        let (caption, links) = (
            escape(&figure.caption),
            ["svg", "pdf", "csv"].map(link).join(" "),
        );
        let svg = figure.artwork.to_svg();
        shown += &format!("<figure>{svg}<figcaption>{caption}. {links}</figcaption></figure>\n");
    }
    if shown.is_empty() {
        return shown;
    }
    let mut html = String::new();
    if !heading.is_empty() {
        html += &element("h2", heading);
    }
    let notes = figures.omissions.iter().filter(|(s, _)| *s == section);
    html.extend(notes.map(|(_, note)| element("p", note)));
    html + &format!("<div class=\"figures\">\n{shown}</div>\n")
}

/// A row for each flow of each case's first run.
fn flows(cases: &[Case]) -> String {
    let mut html = String::new();
    for case in cases.iter().take(MAX_LISTED) {
        if let Some(record) = case.runs.iter().next()
            && let Ok(details) = record.details()
            && let Some(flows) = details["per_flow"].as_array().filter(|it| !it.is_empty())
        {
            let rows =
                tables::flows(&flows[..flows.len().min(MAX_LISTED)]).noted(case.runs.caveat());
            html += &folded(
                &format!("{}, run {}", case.labels, record.run),
                &table(&rows),
                false,
            );
        }
    }
    if html.is_empty() {
        return html;
    }
    element("h2", "Flows") + &element("p", "flows.csv has every flow of every run.") + &html
}

/// For each point of the sweep, a table of each group of measures that the program printed.
fn every_measure(cases: &[Case]) -> String {
    let mut html = element("h2", "Every measure");
    let points = grouped(cases, |labels| labels.without(PROTOCOL));
    for (labels, cases) in points.iter().take(MAX_LISTED) {
        let measures: BTreeSet<String> = cases.iter().flat_map(|c| c.runs.measures()).collect();
        let mut groups: BTreeMap<&str, Vec<&str>> = BTreeMap::new();
        for measure in &measures {
            let prefix = measure.find('.').map_or("", |dot| &measure[..=dot]);
            groups.entry(prefix).or_default().push(measure);
        }
        let named = |&case: &&'_ Case| case.labels.get(PROTOCOL).to_owned();
        let columns = Vec::from_iter(cases.iter().map(named).zip(cases.iter().copied()));
        let mut tables = String::new();
        for (prefix, measures) in groups {
            if let Some(group) = prefix.strip_suffix('.') {
                tables += &element("h4", group);
            }
            tables += &table(&tables::details(&columns, &measures, prefix));
        }
        html += &match labels.to_string().as_str() {
            "" => folded("All cases", &tables, false),
            point => folded(point, &tables, false),
        };
    }
    if points.len() > MAX_LISTED {
        html += &element("p", "The other cases are in summary.csv.");
    }
    html
}

fn provenance(outcome: &Outcome) -> String {
    let mut html = element("h2", "Settings") + "<dl>\n";
    for (heading, items) in settings::groups(outcome) {
        let items: String = items.iter().map(|item| element("code", item)).collect();
        html += &format!("{}<dd>{items}</dd>\n", element("dt", &heading));
    }
    html += "</dl>\n";
    html += &element("h2", "To repeat it");
    html += &element("pre", &outcome.campaign.command);
    if let Some(scenario) = &outcome.campaign.scenario {
        html += &element("p", "The scenario file was:");
        html += &element("pre", scenario);
    }
    html
}
