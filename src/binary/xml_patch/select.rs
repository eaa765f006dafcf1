//! What an XPath expression comes to in a tree.

use std::borrow::Cow;

use anyhow::{Result, bail};

use super::tree::{TOP, Tree, cost};
use super::xpath::{Axis, Expression, Step, Test};
use crate::binary::limits::Tally;

/// A node, or one of its attributes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Item {
    pub node: usize,
    pub attribute: Option<usize>,
}

impl From<usize> for Item {
    fn from(node: usize) -> Self {
        Self { node, attribute: None }
    }
}

pub enum Value<'a> {
    /// Each once, in no order.
    Items(Vec<Item>),
    Text(Cow<'a, str>),
    Number(f64),
    Truth(bool),
}

impl Value<'_> {
    pub fn is_true(&self) -> bool {
        match self {
            Self::Items(items) => !items.is_empty(),
            Self::Text(text) => !text.is_empty(),
            Self::Number(number) => *number != 0.0 && !number.is_nan(),
            Self::Truth(truth) => *truth,
        }
    }

    pub fn items(self) -> Result<Vec<Item>> {
        let Self::Items(items) = self else { bail!("a value stands where nodes are needed") };
        Ok(items)
    }
}

#[derive(Clone, Copy)]
struct Context {
    item: Item,
    /// From 1.
    position: usize,
    size: usize,
}

pub struct Selector<'a> {
    pub tree: &'a Tree,
    pub work: &'a mut Tally,
}

impl<'a> Selector<'a> {
    pub fn select(&mut self, expression: &Expression<'a>) -> Result<Value<'a>> {
        self.value(expression, Context { item: TOP.into(), position: 1, size: 1 })
    }

    pub fn in_order(&mut self, mut items: Vec<Item>) -> Result<Vec<Item>> {
        if items.len() > 1 {
            self.work.add(self.tree.0.len())?;
            let (mut ranks, mut next) = (vec![0; self.tree.0.len()], 1..);
            self.tree.descendants(TOP, &mut |id| ranks[id] = next.next().unwrap_or(usize::MAX));
            items.sort_by_key(|item| (ranks[item.node], item.attribute));
        }
        Ok(items)
    }

    fn value(&mut self, expression: &Expression<'a>, context: Context) -> Result<Value<'a>> {
        self.work.add(1)?;
        Ok(match expression {
            Expression::Text(text) => self.work.add(cost(text) - 1).map(|()| Value::Text(Cow::Borrowed(text)))?,
            Expression::Number(number) => Value::Number(*number),
            Expression::Top => Value::Items(vec![TOP.into()]),
            Expression::Here => Value::Items(vec![context.item]),
            Expression::Path(start, steps) => {
                let start = self.value(start, context)?.items()?;
                Value::Items(steps.iter().try_fold(start, |items, step| self.step(items, step))?)
            }
            Expression::Chain(first, others) => {
                let first = self.value(first, context)?;
                others.iter().try_fold(first, |left, (operator, right)| {
                    let right = self.value(right, context)?;
                    self.operate(left, operator, right)
                })?
            }
            Expression::Call(name, arguments) => {
                let arguments = arguments.iter().map(|one| self.value(one, context)).collect::<Result<_>>()?;
                self.call(name, arguments, context)?
            }
        })
    }

    fn step(&mut self, from: Vec<Item>, step: &Step<'a>) -> Result<Vec<Item>> {
        if step.axis == Axis::Whole {
            let mut items = self.in_order(from)?;
            return self.filter(&mut items, &step.predicates).map(|()| items);
        }
        let (mut found, mut near) = (Vec::new(), Vec::new());
        for &item in &from {
            self.along(item, step.axis, &mut near)?;
            self.work.add(near.len())?;
            near.retain(|&item| self.passes(item, step.test));
            self.filter(&mut near, &step.predicates)?;
            found.append(&mut near);
        }
        let may_repeat = from.len() > 1 && !matches!(step.axis, Axis::Child | Axis::Attribute | Axis::Same);
        Ok(if may_repeat { distinct(found) } else { found })
    }

    /// The nearest first.
    fn along(&mut self, item: Item, axis: Axis, out: &mut Vec<Item>) -> Result<()> {
        let nodes = &self.tree.0;
        let up = |item: &Item| match item.attribute {
            Some(_) => Some(item.node.into()),
            None => (item.node != TOP).then(|| nodes[item.node].parent.into()),
        };
        match axis {
            Axis::Same | Axis::Whole => out.push(item),
            Axis::Parent => out.extend(up(&item)),
            Axis::Ancestor => out.extend(std::iter::successors(up(&item), up)),
            _ if item.attribute.is_some() => {}
            Axis::Child => out.extend(nodes[item.node].children.iter().copied().map(Item::from)),
            Axis::Attribute => {
                out.extend((0..nodes[item.node].attributes.len()).map(|at| Item { attribute: Some(at), ..item }));
            }
            Axis::Descendant | Axis::DescendantOrSame => {
                out.extend((axis == Axis::DescendantOrSame).then_some(item));
                self.tree.descendants(item.node, &mut |id| out.push(id.into()));
            }
            _ if item.node == TOP => {}
            Axis::Following | Axis::Preceding => {
                let (parent, at) = self.tree.place(item.node, self.work)?;
                let siblings = nodes[parent].children.iter().copied().map(Item::from);
                match axis {
                    Axis::Following => out.extend(siblings.skip(at + 1)),
                    _ => out.extend(siblings.take(at).rev()),
                }
            }
        }
        Ok(())
    }

    fn name(&self, item: Item) -> &'a str {
        let node = &self.tree.0[item.node];
        item.attribute.map_or(&node.name, |at| &node.attributes[at].0)
    }

    fn passes(&self, item: Item, test: Test) -> bool {
        match test {
            Test::Name(name) => self.name(item) == name,
            Test::AnyName => !self.name(item).is_empty(),
            Test::Text => !self.tree.0[item.node].text.is_empty(),
            Test::Comment => false,
            Test::Any => true,
        }
    }

    fn filter(&mut self, items: &mut Vec<Item>, predicates: &[Expression<'a>]) -> Result<()> {
        for predicate in predicates {
            let (size, mut kept) = (items.len(), 0);
            if size == 0 {
                break;
            }
            for at in 0..size {
                items[kept] = items[at];
                kept +=
                    usize::from(match self.value(predicate, Context { item: items[at], position: at + 1, size })? {
                        Value::Number(number) => number == (at + 1) as f64,
                        other => other.is_true(),
                    });
            }
            items.truncate(kept);
        }
        Ok(())
    }

    fn content(&mut self, item: Item) -> Result<Cow<'a, str>> {
        let nodes = &self.tree.0;
        let (mut text, mut seen) = (Cow::from(&nodes[item.node].text), 0);
        match item.attribute {
            Some(at) => text = Cow::from(&nodes[item.node].attributes[at].1),
            None => self.tree.descendants(item.node, &mut |id| {
                text.to_mut().push_str(&nodes[id].text);
                seen += 1;
            }),
        }
        self.work.add(seen + cost(&text)).map(|()| text)
    }

    /// One text for each node, or the value's own.
    fn texts(&mut self, value: Value<'a>) -> Result<Vec<Cow<'a, str>>> {
        Ok(match value {
            Value::Items(items) => items.into_iter().map(|item| self.content(item)).collect::<Result<_>>()?,
            Value::Text(text) => vec![text],
            Value::Number(number) => vec![number.to_string().into()],
            Value::Truth(truth) => vec![truth.to_string().into()],
        })
    }

    fn text(&mut self, value: Value<'a>) -> Result<Cow<'a, str>> {
        let value = if let Value::Items(items) = value { Value::Items(self.in_order(items)?) } else { value };
        Ok(self.texts(value)?.into_iter().next().unwrap_or_default())
    }

    fn operate(&mut self, left: Value<'a>, operator: &str, right: Value<'a>) -> Result<Value<'a>> {
        let either = |is: fn(&Value) -> bool| is(&left) || is(&right);
        let numeric = either(|value| matches!(value, Value::Number(_)));
        Ok(Value::Truth(match operator {
            "|" => {
                let both = [left.items()?, right.items()?].concat();
                return self.work.add(both.len()).map(|()| Value::Items(distinct(both)));
            }
            "or" => left.is_true() || right.is_true(),
            "and" => left.is_true() && right.is_true(),
            "=" | "!=" if either(|value| matches!(value, Value::Truth(_))) => {
                (left.is_true() == right.is_true()) == (operator == "=")
            }
            _ => {
                let (left, right) = (self.texts(left)?, self.texts(right)?);
                let pairs = left.len().saturating_mul(right.iter().map(|text| cost(text)).sum());
                self.work.add(pairs)?;
                left.iter().any(|left| right.iter().any(|right| compare(left, operator, right, numeric)))
            }
        }))
    }

    fn call(&mut self, name: &str, arguments: Vec<Value<'a>>, context: Context) -> Result<Value<'a>> {
        let mut arguments = arguments.into_iter();
        let mut next = || arguments.next().unwrap_or_else(|| Value::Items(vec![context.item]));
        Ok(match name {
            "true" | "false" => Value::Truth(name == "true"),
            "boolean" | "not" => Value::Truth(next().is_true() == (name == "boolean")),
            "position" => Value::Number(context.position as f64),
            "last" => Value::Number(context.size as f64),
            "count" => Value::Number(next().items()?.len() as f64),
            "number" => Value::Number(number(&self.text(next())?)),
            "string" => Value::Text(self.text(next())?),
            "string-length" => Value::Number(self.text(next())?.chars().count() as f64),
            "normalize-space" => {
                Value::Text(self.text(next())?.split_whitespace().collect::<Vec<_>>().join(" ").into())
            }
            "contains" => Value::Truth(self.text(next())?.contains(&*self.text(next())?)),
            "starts-with" => Value::Truth(self.text(next())?.starts_with(&*self.text(next())?)),
            "name" | "local-name" => {
                Value::Text(self.in_order(next().items()?)?.first().map_or("", |&item| self.name(item)).into())
            }
            _ => bail!("the function {name}() is not known"),
        })
    }
}

fn distinct(mut items: Vec<Item>) -> Vec<Item> {
    items.sort_unstable();
    items.dedup();
    items
}

fn number(text: &str) -> f64 {
    text.trim().parse().unwrap_or(f64::NAN)
}

fn compare(left: &str, operator: &str, right: &str, numeric: bool) -> bool {
    match operator {
        "<" => number(left) < number(right),
        ">" => number(left) > number(right),
        "<=" => number(left) <= number(right),
        ">=" => number(left) >= number(right),
        _ => (if numeric { number(left) == number(right) } else { left == right }) == (operator == "="),
    }
}
