//! The output names of one folder's inputs. Names clash only within a folder, so no plan of the whole run is needed.

use super::names::{Claims, renamed};
use super::walk::Item;
use crate::binary::names::safe;
use crate::binary::text;
use crate::registry::Known;
use crate::scene::{Effort, Encoding};
use crate::toolkit::{Product, Role};

pub struct Plan {
    pub item: Item,
    /// None for a folder.
    pub known: Option<Known>,
    pub outputs: Vec<Output>,
    /// The JSON that a file becomes where no model can be made of it, as of a clip without its figure.
    pub fallback: Option<String>,
    pub warnings: Vec<String>,
}

pub struct Output {
    pub product: Product,
    pub name: String,
    /// Its number among the further pictures of its file.
    pub further: Option<usize>,
}

impl Plan {
    /// A plan whose outputs have the names they wish for.
    pub fn new(item: Item, known: Option<Known>, model_extension: &str, effort: Effort) -> Self {
        let products = known.as_ref().map_or(&[Product::Contents][..], |known| known.format.batch);
        let wish = |product: Product| wish(&item, known.as_ref(), product, model_extension);
        let mut outputs: Vec<Output> =
            products.iter().map(|&product| Output { product, name: wish(product), further: None }).collect();
        let further = known.as_ref().filter(|_| item.included).map(|known| known.more_images(effort)).transpose();
        for (number, (word, _)) in further.iter().flatten().flat_map(|images| images.iter().enumerate()) {
            let name = format!("{}.{word}.png", text::split_extension(&wish(Product::Image)).0);
            outputs.push(Output { product: Product::Image, name, further: Some(number) });
        }
        let warnings =
            further.err().map(|error| format!("left out its further pictures: {error}")).into_iter().collect();

        Self { fallback: (products == [Product::Model]).then(|| wish(Product::Json)), item, known, outputs, warnings }
    }

    /// For `--compact`: a JPEG stays one, and JSON is written only where no model comes of its file.
    pub fn compacted(mut self) -> Self {
        let Some(Known { entry, format, .. }) = &self.known else { return self };
        if self.outputs.iter().any(|output| output.product == Product::Model) {
            self.fallback = self
                .outputs
                .extract_if(.., |output| output.product == Product::Json)
                .next()
                .map(|json| json.name)
                .or(self.fallback);
        }
        let jpeg =
            format.image.and_then(|picture| picture.embeds).filter(|embedding| embedding.encoding == Encoding::Jpeg);
        if jpeg.is_some_and(|jpeg| entry.bytes().is_ok_and(|bytes| (jpeg.is_sound)(&bytes))) {
            let name = entry.name();
            self.outputs[0].name =
                if entry.has_extension(format.extensions) { name.into() } else { format!("{name}.jpg") };
        }
        self
    }

    fn claim(&mut self, claims: &mut Claims, yielding: bool) {
        let source = self.known.as_ref().map_or(&self.item.entry, |known| &known.entry).name();
        let yields =
            |product: Product| self.known.as_ref().is_some_and(|known| known.format.yielding.contains(&product));
        let outputs = self
            .outputs
            .iter_mut()
            .filter(|output| (yields(output.product) || output.further.is_some()) == yielding)
            .map(|output| &mut output.name);
        for name in outputs.chain(self.fallback.as_mut().filter(|_| yields(Product::Model) == yielding)) {
            let longer = format!("{source}.{}", text::split_extension(name).1);
            let has_longer = name != source && self.item.stem.is_none();
            let claimed = claims.claim(&[name.as_str(), &longer][..1 + usize::from(has_longer)]);
            if claimed != longer && self.warnings.is_empty() {
                self.warnings.extend(renamed(name, &claimed));
            }
            *name = claimed;
        }
    }

    pub fn takes_model(&self) -> bool {
        self.known.as_ref().is_some_and(|known| known.format.takes(Product::Model))
    }

    pub fn role(&self) -> Role {
        self.known.as_ref().map_or(Role::Whole, |known| known.format.role)
    }
}

fn wish(item: &Item, known: Option<&Known>, product: Product, model_extension: &str) -> String {
    let Some(Known { entry, format, .. }) = known else { return item.entry.name().to_owned() };
    // Only the format's own extension is dropped: the dot in `rh3.sword01` is part of the name.
    let stem = item.stem.as_deref().unwrap_or(if entry.has_extension(format.extensions) {
        entry.stem()
    } else {
        entry.name()
    });
    let extension = match (product, format.extensions.first()) {
        (Product::Model, _) => model_extension,
        (Product::Image, _) => "png",
        (Product::Sound, _) => "wav",
        (Product::Json, _) => "json",
        (Product::Text, _) => "txt",
        (Product::Tables, _) => "xlsx",
        (Product::Copy, Some(extension)) if !entry.has_extension(format.extensions) => extension,
        (Product::Copy | Product::Contents, _) => return entry.name().to_owned(),
    };
    format!("{stem}.{extension}")
}

/// Turns wishes into names. `x.tga` and `x.jpg` become `x.tga.png` and `x.png`; only equal names get a number.
pub fn settle(plans: &mut [Plan], mut claims: Claims) {
    // Whatever keeps its own name goes first, then whole models before their parts.
    plans.sort_by_cached_key(|plan| {
        let name = plan.item.entry.name();
        (safe(name) != name, plan.outputs.iter().all(|output| output.name != name), plan.role())
    });
    for yielding in [false, true] {
        plans.iter_mut().for_each(|plan| plan.claim(&mut claims, yielding));
    }
}
