//! The little of Tcl's syntax that movement files use.

/// The words of a script's first command, and the rest of the script.
pub(super) struct Command<'a> {
    words: [&'a str; MAX_WORDS],
    count: usize,
    pub rest: &'a str,
}

const MAX_WORDS: usize = 12;

impl<'a> Command<'a> {
    /// Splits at spaces up to a `;` or a comment. Quotes or braces make one word of a script.
    pub fn first_of(script: &'a str) -> Result<Self, String> {
        let mut command = Self {
            words: [""; MAX_WORDS],
            count: 0,
            rest: script,
        };
        loop {
            let text = command.rest.trim_start();
            let (word, rest) = match text.chars().next() {
                None | Some('#') => return Ok(command.followed_by("")),
                Some(';') => return Ok(command.followed_by(&text[1..])),
                Some('"') => text[1..].split_once('"').ok_or("a quote is not closed")?,
                Some('{') => text[1..].split_once('}').ok_or("a brace is not closed")?,
                Some(_) => {
                    let end = text.find(|c: char| c.is_whitespace() || c == ';');
                    text.split_at(end.unwrap_or(text.len()))
                }
            };
            let place = command.words.get_mut(command.count);
            *place.ok_or("this is too long for a movement command")? = word;
            command.count += 1;
            command.rest = rest;
        }
    }

    fn followed_by(self, rest: &'a str) -> Self {
        Self { rest, ..self }
    }

    pub fn words(&self) -> &[&'a str] {
        &self.words[..self.count]
    }
}
