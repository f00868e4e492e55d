//! What the parts of a layer are, for screen readers. None of this is drawn.

use rushlight_base::Rect;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Annotation {
    pub area: Rect,
    pub kind: AnnotationKind,
    /// Without one, the text that is drawn in the area names it.
    pub name: Option<String>,
    /// It is the chosen one among its kind.
    pub is_current: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AnnotationKind {
    /// Something that has come up by itself, and is to be read out.
    Notice,
    Tab,
    Item {
        is_enabled: bool,
    },
    Switch {
        is_on: bool,
    },
    Button,
    /// The caret counts bytes.
    Field {
        text: String,
        caret: usize,
    },
}
