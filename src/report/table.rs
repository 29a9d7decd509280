//! A table of typed cells that prints as aligned text or CSV.

use serde::Serialize;
use serde_json::Value;

use super::units;

/// JSON and CSV get the plain value; the variant decides how it reads as text.
#[derive(Clone, Debug, PartialEq)]
pub enum Cell {
    /// No value: `null` in JSON, nothing in CSV, `-` in text.
    Missing,
    Text(String),
    /// Text that lines up to the right, as a number with its unit does.
    Figure(String),
    Count(u64),
    Bytes(u64),
    /// A number and the decimals that text shows.
    Real(f64, usize),
    /// A fraction of one, which text shows as a percentage.
    Share(f64),
    Flag(bool),
}

impl Cell {
    /// The cell as a text table shows it.
    pub fn text(&self) -> String {
        match self {
            Self::Missing => "-".into(),
            Self::Text(text) | Self::Figure(text) => units::printable(text),
            Self::Count(count) => units::count(*count),
            Self::Bytes(bytes) => units::bytes(*bytes),
            Self::Real(value, decimals) => units::real(*value, *decimals),
            Self::Share(share) => units::percent(*share),
            Self::Flag(flag) => if *flag { "yes" } else { "no" }.into(),
        }
    }

    fn json(&self) -> Value {
        match self {
            Self::Missing => Value::Null,
            Self::Text(text) | Self::Figure(text) => text.as_str().into(),
            Self::Count(number) | Self::Bytes(number) => (*number).into(),
            Self::Real(value, _) | Self::Share(value) => (*value).into(),
            Self::Flag(flag) => (*flag).into(),
        }
    }

    fn csv(&self) -> String {
        match (self, self.json()) {
            (Self::Text(text) | Self::Figure(text), _) => inert(text),
            (_, Value::Null) => String::new(),
            (_, value) => value.to_string(),
        }
    }
}

/// A leading apostrophe stops a spreadsheet from running the text as a formula. No control character is left to
/// drive a terminal.
fn inert(text: &str) -> String {
    let text = units::printable(text);
    if text.trim_start().starts_with(['=', '+', '-', '@']) { format!("'{text}") } else { text }
}

impl From<Value> for Cell {
    fn from(value: Value) -> Self {
        match value {
            Value::Null => Self::Missing,
            Value::Bool(flag) => Self::Flag(flag),
            Value::Number(number) => number
                .as_u64()
                .map_or_else(|| Self::Real(number.as_f64().unwrap_or(f64::NAN), 2), Self::Count),
            Value::String(text) => Self::Text(text),
            nested => Self::Text(nested.to_string()),
        }
    }
}

impl From<u64> for Cell {
    fn from(count: u64) -> Self {
        Self::Count(count)
    }
}

impl From<u32> for Cell {
    fn from(count: u32) -> Self {
        Self::Count(count.into())
    }
}

impl From<bool> for Cell {
    fn from(flag: bool) -> Self {
        Self::Flag(flag)
    }
}

impl From<&str> for Cell {
    fn from(text: &str) -> Self {
        Self::Text(text.to_owned())
    }
}

impl From<String> for Cell {
    fn from(text: String) -> Self {
        Self::Text(text)
    }
}

impl<T: Into<Cell>> From<Option<T>> for Cell {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Missing, Into::into)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Table {
    /// The keys of JSON rows and the headings of CSV and text.
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    pub fn new(columns: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { columns: columns.into_iter().map(Into::into).collect(), rows: Vec::new() }
    }

    /// A row for each record and a column for each of its fields, as they serialise.
    pub fn of(records: &[impl Serialize]) -> Self {
        let mut table = Self::default();
        for record in records {
            let Ok(Value::Object(fields)) = serde_json::to_value(record) else {
                unreachable!("a record is a struct")
            };
            if table.columns.is_empty() {
                table.columns = fields.keys().cloned().collect();
            }
            table.push(fields.into_values().map(Cell::from));
        }
        table
    }

    pub fn push(&mut self, row: impl IntoIterator<Item = Cell>) {
        let row: Vec<Cell> = row.into_iter().collect();
        assert_eq!(row.len(), self.columns.len(), "a row has one cell for each column");
        self.rows.push(row);
    }

    /// For CSV, which has nowhere else to say that Ctrl-C cut the work short.
    pub fn marked_if(self, partial: bool) -> Self {
        if partial { self.with_flag("partial", true) } else { self }
    }

    /// Adds a column that is the same in every row.
    pub fn with_flag(mut self, name: &str, flag: bool) -> Self {
        self.columns.push(name.into());
        self.rows.iter_mut().for_each(|row| row.push(flag.into()));
        self
    }

    pub fn remove_columns(&mut self, name: &str) {
        while let Some(index) = self.columns.iter().position(|column| column == name) {
            self.columns.remove(index);
            self.rows.iter_mut().for_each(|row| drop(row.remove(index)));
        }
    }

    /// Every row under its headings, words to the left and numbers to the right.
    pub fn text(&self) -> String {
        let headings = self.columns.iter().map(|column| units::printable(column)).collect();
        let body = self.rows.iter().map(|row| row.iter().map(Cell::text).collect());
        let lines: Vec<Vec<String>> = std::iter::once(headings).chain(body).collect();
        let layout: Vec<(usize, bool)> = (0..self.columns.len())
            .map(|column| {
                let width = lines.iter().map(|line| line[column].chars().count()).max().unwrap_or(0);
                (width, self.rows.iter().any(|row| matches!(row[column], Cell::Text(_) | Cell::Flag(_))))
            })
            .collect();
        let aligned = |line: &Vec<String>| {
            let cells = line.iter().zip(&layout).map(|(cell, &(width, words))| {
                if words { format!("{cell:<width$}  ") } else { format!("{cell:>width$}  ") }
            });
            format!("{}\n", cells.collect::<String>().trim_end())
        };
        lines.iter().map(aligned).collect()
    }

    /// As much of [`Table::text`] as fits a screen, unless `all` is set.
    pub fn screen(&self, all: bool) -> String {
        const SCREEN_ROWS: usize = 24;
        if all || self.rows.len() <= SCREEN_ROWS {
            return self.text();
        }
        let head = Self { columns: self.columns.clone(), rows: self.rows[..SCREEN_ROWS].to_vec() };
        let rows = units::count(self.rows.len() as u64);
        format!("{}The first {SCREEN_ROWS} of {rows} rows; --all shows every one.\n", head.text())
    }

    pub fn csv(&self) -> String {
        const IN_MEMORY: &str = "equal rows of text can be written to memory";
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(self.columns.iter().map(|column| inert(column))).expect(IN_MEMORY);
        for row in &self.rows {
            writer.write_record(row.iter().map(Cell::csv)).expect(IN_MEMORY);
        }
        String::from_utf8(writer.into_inner().expect(IN_MEMORY)).expect(IN_MEMORY)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn table() -> Table {
        let mut table = Table::new(["name", "size", "misses", "rate"]);
        table.push(["=1+1".into(), Cell::Bytes(2048), 1_234_567u64.into(), Cell::Share(0.125)]);
        table.push(["a,\"b\"\n".into(), Cell::Bytes(16), 7u64.into(), Cell::Missing]);
        table
    }

    #[test]
    fn text_is_aligned_and_holds_no_control_character() {
        let lines = [
            "name      size     misses    rate\n",
            "=1+1     2 KiB  1,234,567  12.50%\n",
            "a,\"b\"\\n   16 B          7       -\n",
        ];
        assert_eq!(table().text(), lines.concat());
    }

    #[test]
    fn csv_has_plain_numbers_and_no_formula() {
        assert_eq!(
            table().csv(),
            "name,size,misses,rate\n'=1+1,2048,1234567,0.125\n\"a,\"\"b\"\"\\n\",16,7,\n"
        );
    }

    #[test]
    fn a_long_table_is_cut_to_a_screen_and_says_so() {
        let mut table = Table::new(["n"]);
        (0..100u64).for_each(|n| table.push([n.into()]));
        assert!(table.screen(false).ends_with("23\nThe first 24 of 100 rows; --all shows every one.\n"));
        assert_eq!(table.screen(true).lines().count(), 101);
    }
}
