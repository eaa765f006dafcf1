//! The syntax of XPath 1.0, less arithmetic, variables and namespaces.

use anyhow::{Context, Result, bail, ensure};

use crate::binary::limits;

pub enum Expression<'a> {
    Text(&'a str),
    Number(f64),
    /// The node above the root element.
    Top,
    Here,
    /// Steps from a start. `Axis::Whole` filters what has been found so far.
    Path(Box<Self>, Vec<Step<'a>>),
    /// A first operand, then operators of one rank with their operands.
    Chain(Box<Self>, Vec<(&'static str, Self)>),
    Call(&'a str, Vec<Self>),
}

pub struct Step<'a> {
    pub axis: Axis,
    pub test: Test<'a>,
    pub predicates: Vec<Expression<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Axis {
    Child,
    Attribute,
    Same,
    Parent,
    Ancestor,
    Descendant,
    DescendantOrSame,
    Following,
    Preceding,
    Whole,
}

#[derive(Clone, Copy)]
pub enum Test<'a> {
    Name(&'a str),
    AnyName,
    Text,
    /// Comments are not kept, so this finds none.
    Comment,
    Any,
}

/// From the loosest to the tightest.
const OPERATORS: [&[&str]; 5] = [&["or"], &["and"], &["!=", "="], &["<=", ">=", "<", ">"], &["|"]];

const AXES: [(&str, Axis); 9] = [
    ("child::", Axis::Child),
    ("attribute::", Axis::Attribute),
    ("@", Axis::Attribute),
    ("self::", Axis::Same),
    ("parent::", Axis::Parent),
    ("ancestor::", Axis::Ancestor),
    ("descendant::", Axis::Descendant),
    ("following-sibling::", Axis::Following),
    ("preceding-sibling::", Axis::Preceding),
];

const KINDS: [(&str, Test); 4] =
    [("*", Test::AnyName), ("text()", Test::Text), ("comment()", Test::Comment), ("node()", Test::Any)];

pub fn parse(text: &str) -> Result<Expression<'_>> {
    let mut parser = Parser { rest: text, depth: 0 };
    let expression = parser.expression()?;
    ensure!(parser.rest.trim().is_empty(), "`{}` is not understood", parser.rest.trim());
    Ok(expression)
}

pub fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_') && text.chars().all(is_in_name)
}

fn is_in_name(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '-' | '.')
}

struct Parser<'a> {
    rest: &'a str,
    depth: u64,
}

impl<'a> Parser<'a> {
    fn take(&mut self, word: &str) -> bool {
        self.rest = self.rest.trim_start();
        self.rest.strip_prefix(word).map(|rest| self.rest = rest).is_some()
    }

    fn expect(&mut self, word: &str) -> Result<()> {
        ensure!(self.take(word), "`{word}` is missing");
        Ok(())
    }

    fn peek_word(&mut self) -> (&'a str, &'a str) {
        self.rest = self.rest.trim_start();
        self.rest.split_at(self.rest.find(|c| !is_in_name(c)).unwrap_or(self.rest.len()))
    }

    fn expression(&mut self) -> Result<Expression<'a>> {
        self.depth += 1;
        limits::REFERENCE_DEPTH.check(self.depth)?;
        let expression = self.chain(0);
        self.depth -= 1;
        expression
    }

    fn chain(&mut self, rank: usize) -> Result<Expression<'a>> {
        let Some(operators) = OPERATORS.get(rank) else { return self.path() };
        let (first, mut others) = (self.chain(rank + 1)?, Vec::new());
        while let Some(operator) = operators.iter().find(|operator| self.take(operator)) {
            others.push((*operator, self.chain(rank + 1)?));
        }
        Ok(if others.is_empty() { first } else { Expression::Chain(first.into(), others) })
    }

    fn path(&mut self) -> Result<Expression<'a>> {
        let mut steps = Vec::new();
        let start = if let Some(primary) = self.primary()? {
            let predicates = self.predicates()?;
            steps.extend((!predicates.is_empty()).then_some(Step { axis: Axis::Whole, test: Test::Any, predicates }));
            primary
        } else if self.rest.starts_with('/') {
            Expression::Top
        } else {
            steps.push(self.step()?);
            Expression::Here
        };
        while self.take("/") {
            if self.take("/") {
                steps.push(Step { axis: Axis::DescendantOrSame, test: Test::Any, predicates: Vec::new() });
            }
            steps.push(self.step()?);
        }
        Ok(if steps.is_empty() { start } else { Expression::Path(start.into(), steps) })
    }

    fn primary(&mut self) -> Result<Option<Expression<'a>>> {
        if let Some(quote) = ["'", "\""].into_iter().find(|quote| self.take(quote)) {
            let text;
            (text, self.rest) = self.rest.split_once(quote).context("a quote is not closed")?;
            return Ok(Some(Expression::Text(text)));
        }
        if self.take("(") {
            let inner = self.expression()?;
            return self.expect(")").map(|()| Some(inner));
        }
        let (word, after) = self.peek_word();
        if let Some(number) = word.parse().ok().filter(|_| !is_name(word)) {
            self.rest = after;
            return Ok(Some(Expression::Number(number)));
        }
        let is_kind = KINDS.iter().any(|kind| self.rest.starts_with(kind.0));
        let Some(inside) = after.trim_start().strip_prefix('(').filter(|_| !is_kind) else { return Ok(None) };
        self.rest = inside;
        let mut arguments = Vec::new();
        while !self.take(")") {
            if !arguments.is_empty() {
                self.expect(",")?;
            }
            arguments.push(self.expression()?);
        }
        Ok(Some(Expression::Call(word, arguments)))
    }

    fn step(&mut self) -> Result<Step<'a>> {
        let (axis, test) = if self.take("..") {
            (Axis::Parent, Test::Any)
        } else if self.take(".") {
            (Axis::Same, Test::Any)
        } else {
            (AXES.iter().find(|axis| self.take(axis.0)).map_or(Axis::Child, |axis| axis.1), self.test()?)
        };
        Ok(Step { axis, test, predicates: self.predicates()? })
    }

    fn test(&mut self) -> Result<Test<'a>> {
        if let Some(kind) = KINDS.iter().find(|kind| self.take(kind.0)) {
            return Ok(kind.1);
        }
        let (name, after) = self.peek_word();
        if !is_name(name) {
            bail!("a name is missing");
        }
        self.rest = after;
        Ok(Test::Name(name))
    }

    fn predicates(&mut self) -> Result<Vec<Expression<'a>>> {
        let mut predicates = Vec::new();
        while self.take("[") {
            predicates.push(self.expression()?);
            self.expect("]")?;
        }
        Ok(predicates)
    }
}
