//! Lines that a user can paste into a shell.

use std::path::Path;

/// A word that the shell passes on as it is.
pub(crate) fn quote(word: &str) -> String {
    let plain = |c: char| c.is_ascii_alphanumeric() || "-_./=,:+@".contains(c);
    if !word.is_empty() && word.chars().all(plain) {
        return word.to_owned();
    }
    format!("'{}'", word.replace('\'', r"'\''"))
}

pub(crate) fn quote_path(path: &Path) -> String {
    quote(&path.to_string_lossy())
}

pub(crate) fn join(words: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let quoted: Vec<String> = words.into_iter().map(|w| quote(w.as_ref())).collect();
    quoted.join(" ")
}

/// What the user types to start this command. `./run` passes its own name on.
pub(crate) fn launcher() -> String {
    let name = std::env::args_os().next().unwrap_or("rustmanet".into());
    quote(&name.to_string_lossy())
}

/// The command line of this process.
pub(crate) fn this_command() -> String {
    let arguments = std::env::args_os().skip(1);
    let arguments = arguments.map(|word| word.to_string_lossy().into_owned());
    format!("{} {}", launcher(), join(arguments))
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_shell_gives_back_every_word() {
        let words = ["--a=1,2", "", "it's", "$HOME `id` \"q\" \\ *;~", "é\n#"];
        let script = format!("printf '%s|' {}", super::join(words));
        let mut shell = std::process::Command::new("sh");
        let output = shell.args(["-c", &script]).output().unwrap();
        assert_eq!(output.stdout, (words.join("|") + "|").as_bytes());
    }
}
