"""The base of the commands that start with a click on the model."""

from contextlib import ExitStack

from bpy.props import StringProperty
from bpy.types import Context, Event, Object, UILayout

from ...core.checks import Array, RotationError
from ...scene.data.rollback.ways_back import remember_selection
from ...settings.focus import Focus, set_focus
from ...settings.properties import fresh, switch
from ...settings.sidebar import settings_of
from ..modal.interaction import Interaction, Result
from ..modal.views import pointer_of
from .keys import has_keys
from .selection import SelectionOperator, affect_only_text


class ClickOperator(SelectionOperator):
    """The clicks only fill in the properties, so the command can be adjusted and replayed."""

    clicked: fresh(StringProperty, "Clicked", "Name the object to take if none is selected", True)

    use_clicked: switch(
        "Only Clicked", "Take the clicked object, whatever is selected", hidden=True
    )

    filled_by_click: str  # A call that gives the property of this name needs no click.
    icon = "NONE"  # of its button
    takes_clicked = True  # whether the click selects an object when none is selected

    @classmethod
    def poll(cls, context: Context) -> bool:
        return (cls.takes_clicked and context.mode == "OBJECT") or super().poll(context)

    def invoke(self, context: Context, event: Event) -> Result:
        self.fill_in_unset(self.values_from_scene(context))
        if self.properties.is_property_set(self.filled_by_click):
            return self.execute(context)
        return self.follow_events(context, self.interact(context, pointer_of(event)))

    def interact(self, context: Context, pointer: Array) -> Interaction[Result]:
        """Ask for the clicks and numbers, fill in the properties, and execute."""
        raise NotImplementedError

    def execute(self, context: Context) -> Result:
        if self.options.is_repeat_last:  # That is for what has been selected since.
            self.use_clicked = False
        with ExitStack() as undo:
            try:
                self.select_clicked(context, undo)
            except RotationError as error:
                return self.refuse(error)
            result = super().execute(context)
            if "FINISHED" in result:
                undo.pop_all()
                set_focus(context, Focus.CLICKED)
        return result

    def select_clicked(self, context: Context, undo: ExitStack) -> None:
        """Select just the object that was clicked, if that is the one to take."""
        if not self._takes_the_clicked(context):
            return
        remember_selection(undo)
        for obj in context.selected_objects:
            obj.select_set(False)
        clicked = self.clicked_object(context)
        if clicked is not None:
            clicked.select_set(True)
        if not context.selected_objects:
            raise RotationError(f'"{self.clicked}" cannot be selected')
        context.view_layer.objects.active = clicked

    def _takes_the_clicked(self, context: Context) -> bool:
        is_wanted = self.use_clicked or not context.selected_objects
        return context.mode == "OBJECT" and bool(self.clicked) and is_wanted

    def take_keys_from_panel(self, context: Context) -> None:
        """After the click. Keys counts if its checkbox shows, or would for the clicked object."""
        if self.properties.is_property_set("use_keys"):
            return
        clicked = self.clicked_object(context) if self._takes_the_clicked(context) else None
        self.use_keys = settings_of(context).use_keys and has_keys(context, clicked)

    def clicked_object(self, context: Context) -> Object | None:
        objects = context.view_layer.objects
        return next((obj for obj in objects if obj.name_full == self.clicked), None)

    def aside(self, context: Context) -> str:
        """The sidebar may be out of sight, so the header also tells of an Affect Only option."""
        names = [name for name, is_on in self.affect_from_scene(context).items() if is_on]
        return affect_only_text(names)

    def draw(self, context: Context) -> None:
        layout = self.layout
        layout.use_property_split = True
        layout.use_property_decorate = False
        self.draw_own(context, layout)
        self.draw_options(context, layout)
        header, body = layout.panel("exact_rotate_clicked", default_closed=True)
        header.label(text="From the Click")
        if body is not None:
            self.draw_numbers(body)

    def draw_own(self, context: Context, layout: UILayout) -> None:
        """Draw what one is likely to adjust."""
        raise NotImplementedError

    def draw_numbers(self, layout: UILayout) -> None:
        """Draw what the clicks have filled in."""
        raise NotImplementedError
