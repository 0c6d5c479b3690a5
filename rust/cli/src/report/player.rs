//! The part of the page that plays a run back.

use serde_json::json;

use super::case::Case;

/// No further runs are put into the page once it has this many bytes of them.
const MAX_BYTES: usize = 8 << 20;

/// Nothing if no run has pictures.
pub(super) fn section(cases: &[Case]) -> String {
    let mut runs = String::new();
    for record in cases.iter().filter_map(|case| case.runs.iter().next()) {
        if runs.len() < MAX_BYTES
            && let Ok(details) = record.details()
            && details["playback"]["frames"][0].is_object()
        {
            let draft = if details["draft"] == true {
                " (draft)"
            } else {
                ""
            };
            let name = format!("{}, run {}{draft}", record.labels, record.run);
            let run = json!({"name": name, "flows": details["per_flow"], "playback": details["playback"]});
            // No label can then end the element.
            runs += &(run.to_string().replace('<', "\\u003c") + ",");
        }
    }
    if runs.is_empty() {
        return runs;
    }
    format!(
        "{}<script type=\"application/json\" id=\"runs\">[{}]</script>\n<script>\n{}</script>\n",
        include_str!("player.html"),
        runs.trim_end_matches(','),
        include_str!("player.js")
    )
}
